statelane_test(files_test)
