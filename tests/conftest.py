def pytest_addoption(parser):
    parser.addoption("--update-golden", action="store_true", help="rewrite the printed IR in tests/compiler/ir/golden")
