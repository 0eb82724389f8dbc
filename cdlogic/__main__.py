from cdlogic.cli.main import main

main()
