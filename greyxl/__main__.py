from greyxl.cli import main

main()
