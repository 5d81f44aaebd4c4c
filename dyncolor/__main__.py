"""`python -m dyncolor`."""

if __name__ == "__main__":
    from dyncolor_fuzz.shadowing import protect

    protect()  # before any other import, as -m puts the user's folder first on `sys.path`

    from dyncolor.cli import main

    raise SystemExit(main())
