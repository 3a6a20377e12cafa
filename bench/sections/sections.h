// The parts of the benchmark. Each prints its table as it goes, and returns it.
#pragma once

#include <array>
#include <string_view>

#include "bench/method/bench.h"

namespace statelane::bench {

// The clock rate, measured with a chain of dependent additions.
[[nodiscard]] double megahertz();

Table measure_cliffs(Bench& bench);
Table measure_costs(Bench& bench);
Table measure_stages(Bench& bench);
Table measure_sharing(Bench& bench);
Table measure_machine(Bench& bench);
Table measure_workloads(Bench& bench);
Table measure_peers(Bench& bench);
Table measure_starts(Bench& bench);
Table measure_streams(Bench& bench);
Table measure_compile(Bench& bench);
Table measure_hostile(Bench& bench);
Table measure_spans(Bench& bench);
Table measure_threads(Bench& bench);
Table measure_command(Bench& bench);
Table sweep_count(Bench& bench);
Table sweep_mixed(Bench& bench);
Table sweep_blocks(Bench& bench);
Table sweep_inputs(Bench& bench);
Table sweep_change(Bench& bench);

struct Section {
  std::string_view name;
  Table (*measure)(Bench& bench);
  // A whole run on a machine with AVX-512 repeats it with AVX2.
  bool for_each_isa;
  std::string_view summary;
};

inline constexpr std::array kSections{
    Section{"machine", measure_machine, false, "the processor and its limits"},
    Section{"workloads", measure_workloads, true, "speed, compile time and memory"},
    Section{"stages", measure_stages, false, "each workload's time by stage"},
    Section{"costs", measure_costs, true, "the constants of the planner's cost model"},
    Section{"sharing", measure_sharing, false, "two threads on one database"},
    Section{"peers", measure_peers, false, "RE2::Set and PCRE2-JIT under a time cap"},
    Section{"starts", measure_starts, false, "the cost of asking for match starts"},
    Section{"streams", measure_streams, true,
            "speed and size of streams: long, short and interleaved"},
    Section{"cliffs", measure_cliffs, false, "seeded jobs with a structure that is hard to scan"},
    Section{"compile", measure_compile, false, "100,000 patterns, and one alone"},
    Section{"hostile", measure_hostile, false, "match ends in runs of 1, 10 and 100 MB"},
    Section{"spans", measure_spans, false, "the command's spans in the same runs"},
    Section{"threads", measure_threads, false, "two threads against one, on 1 GB"},
    Section{"command", measure_command, true, "the command beside ripgrep and ugrep"},
    Section{"sweep-count", sweep_count, true, "random subsets of 1 to 100,000 patterns"},
    Section{"sweep-mixed", sweep_mixed, true, "long literals with 0 to 200 short strings"},
    Section{"sweep-blocks", sweep_blocks, true, "blocks of 20 bytes to 1 MB"},
    Section{"sweep-inputs", sweep_inputs, true, "each rule set over seven kinds of input"},
    Section{"sweep-change", sweep_change, true, "an input whose kind changes halfway"},
};

}  // namespace statelane::bench
