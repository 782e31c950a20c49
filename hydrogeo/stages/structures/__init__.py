"""Culverts, channels, ponds and storm drains, each checked or sized for its flow."""
