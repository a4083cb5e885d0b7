"""The bound from covering the targets with whole sorties, by column generation."""
