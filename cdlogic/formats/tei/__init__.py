"""Feature structures in the XML of the TEI and of ISO 24610. See docs/xml.md."""
