"""Between SSG and Universal Dependencies, and the heads that this finds in flat phrases."""
