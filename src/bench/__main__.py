from bench.harness.cli.main import main

main()
