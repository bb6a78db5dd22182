"""Converting, importing and drawing trees."""
