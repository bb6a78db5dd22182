"""Tables, the embedded server, bulk transfer and runs."""
