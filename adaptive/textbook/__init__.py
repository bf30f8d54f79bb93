"""Dense methods that can record every step: PAM, the direct support and the ellipsoid method."""
