"""The heuristics. Reach them by name through `paintsched.solve`; `Decoder` is for your own."""

from .decoder import Decoder

__all__ = ["Decoder"]
