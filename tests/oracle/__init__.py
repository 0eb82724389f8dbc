"""A naive, multiply-out reading of the semantics. It shares no code with cdlogic."""
