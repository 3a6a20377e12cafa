statelane_benchmark(changes statelane)
statelane_sources(data ${PROJECT_SOURCE_DIR}/bench/data)
target_sources(bench_changes PRIVATE ${data})
