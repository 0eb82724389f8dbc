"""The public classes. They check arguments, take the grammar's lock and call lower packages."""
