"""The test runner: reads the items of a suite, and checks a grammar against each."""
