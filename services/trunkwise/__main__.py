"""`python -m trunkwise`."""

from trunkwise.cli import main

if __name__ == "__main__":
    main()
