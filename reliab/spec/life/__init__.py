"""The tables of a service life: its years, the evidence of it, and its inspection plan."""
