"""What ISS is compared with: H-SS, S-GA and a dispatching rule."""
