from diyabc_tui.cli import main

main()
