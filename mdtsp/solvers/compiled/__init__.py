"""What the compiled methods share: how kernels are built, and travel times inside them."""
