"""The lightest design that meets a target, over several sizes at once."""
