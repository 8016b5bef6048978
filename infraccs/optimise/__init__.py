"""The stage between the database and the model: makes a problem's rows, reads them, and says why there is no plan."""
