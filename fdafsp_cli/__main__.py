"""The entry point of `fdafsp` and of `python -m fdafsp_cli`."""

import gc


def main() -> None:
    """Collecting garbage while the libraries load, and again at exit, would add most of a second to every command."""
    gc.set_threshold(500_000)
    from fdafsp_cli import app

    try:
        app.main()
    finally:
        gc.freeze()


if __name__ == "__main__":
    main()
