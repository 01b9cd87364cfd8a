"""The search that writes a certificate for a general program. The checker trusts none of it."""
