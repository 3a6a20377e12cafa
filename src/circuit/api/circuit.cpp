#include "statelane/circuit/circuit.h"

#include <fmt/core.h>

#include "circuit/emit/drawing.h"
#include "circuit/emit/module.h"
#include "circuit/emit/report.h"
#include "circuit/emit/testbench.h"
#include "circuit/simulator.h"
#include "support/files.h"

namespace statelane {

Circuit::Circuit(std::shared_ptr<const circuit::Design> design) : design_(std::move(design)) {}

Circuit Circuit::compile(const std::vector<Pattern>& patterns, const CircuitOptions& options) {
  return Circuit(std::make_shared<circuit::Design>(circuit::design_of(patterns, options)));
}

const std::vector<Circuit::Output>& Circuit::outputs() const noexcept { return design_->outputs; }

Circuit::Figures Circuit::figures() const { return circuit::figures_of(*design_); }

std::string Circuit::report() const { return circuit::report_of(*design_); }

std::string Circuit::dot() const { return circuit::drawing_of(*design_); }

std::vector<Circuit::File> Circuit::files(const std::vector<std::string>& packets) const {
  std::vector<File> all = circuit::module_files(*design_);
  for (File& file : circuit::testbench_files(*design_, packets)) all.push_back(std::move(file));
  all.push_back({design_->options.name + "_rules.tsv", circuit::output_map(*design_)});
  all.push_back({design_->options.name + "_report.txt", report()});
  return all;
}

void Circuit::save(const std::string& folder, const std::vector<std::string>& packets) const {
  const std::vector<File> all = files(packets);
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) throw Error(fmt::format("{}: cannot make the folder: {}", folder, error.message()));
  for (const File& file : all) {
    replace_file(std::filesystem::path(folder) / file.name, bytes_of(file.content));
  }
}

CircuitModel::CircuitModel(const Circuit& circuit)
    : design_(circuit.design_), simulator_(std::make_unique<circuit::Simulator>(*design_)) {}

CircuitModel::CircuitModel(CircuitModel&& other) noexcept = default;
CircuitModel& CircuitModel::operator=(CircuitModel&& other) noexcept = default;
CircuitModel::~CircuitModel() = default;

CircuitModel::Outputs CircuitModel::clock(const Inputs& inputs) {
  return simulator_->clock(inputs);
}

}  // namespace statelane
