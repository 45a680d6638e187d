"""The statistical tools that methods and analyses share."""
