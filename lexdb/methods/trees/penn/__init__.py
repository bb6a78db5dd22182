"""Between SSG and Penn-style trees: with VP shells for English, as Keyaki for Japanese."""
