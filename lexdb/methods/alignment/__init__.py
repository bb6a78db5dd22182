"""Word alignment: Model 1 and an HMM in both directions, trained by agreement."""
