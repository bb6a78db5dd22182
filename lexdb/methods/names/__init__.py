"""Finding a name's spelling in another script."""
