"""Reading and writing people's CSV files. Internal to the service and the command."""
