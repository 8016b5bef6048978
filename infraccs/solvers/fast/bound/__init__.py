"""The proof: cuts that every plan obeys, and the bound that follows from them."""
