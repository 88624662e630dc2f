"""Where `greyxl` and `python -m greyxl` begin."""

from greyxl.start_up import lasting_imports

with lasting_imports():
    from greyxl.cli import main

__all__ = ["main"]

if __name__ == "__main__":
    main()
