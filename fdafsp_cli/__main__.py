"""`python -m fdafsp_cli` is the `fdafsp` command."""

from fdafsp_cli.commands.app import main

if __name__ == "__main__":
    main()
