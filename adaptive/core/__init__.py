"""What all layers share. It uses no solver."""
