"""What all kernels share. It uses no solver."""
