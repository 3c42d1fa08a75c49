"""What several readers tell the user to do."""

ANOTHER_MESH = "These results are of another mesh. Name the deck that was solved, or solve this one again."
COPY_BINARY = "Check that the solver finished and that the file was copied whole, in binary mode."
