from infraccs.cli import main

main()
