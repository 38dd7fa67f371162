"""Readers for what logic analysers, sound cards and SDRs record. Any bytes give a result or an InputError."""
