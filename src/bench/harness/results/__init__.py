"""A result folder: its records, its manifest, and how both are kept safe."""
