"""From word links to the whole translations of words, multiword units and phrases."""
