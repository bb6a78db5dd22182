"""From SSG to predicates with their arguments, and to HPSG-style signs."""
