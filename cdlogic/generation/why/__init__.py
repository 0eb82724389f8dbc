"""Why an MRS has no sentence. `inquiry.py` asks the questions, in the order of the passes."""
