"""Tables as CSV and workbooks, whatever they hold."""
