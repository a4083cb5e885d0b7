from mdtsp.cli import main

main(prog_name="mdtsp")
