"""The snapshot: a scenario's rows of `input` as they stand at one moment, copied to where no edit reaches them."""
