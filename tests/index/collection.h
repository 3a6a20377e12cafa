// Documents on disk, their index, and a plain search to judge it by.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>

#include "../rules/scratch.h"
#include "statelane/index/build.h"

namespace statelane::test {

inline constexpr std::array kLayouts{IndexLayout::fast, IndexLayout::small};

inline std::vector<Occurrence> located(const Index& index, std::string_view string) {
  std::vector<Occurrence> found;
  index.locate(string, [&](const Occurrence& place) {
    found.push_back(place);
    return Next::proceed;
  });
  return found;
}

class Collection {
 public:
  explicit Collection(const std::vector<std::string>& contents) {
    for (const std::string& text : contents) insert(texts.size(), text);
  }

  void insert(std::size_t at, const std::string& text) {
    texts.insert(texts.begin() + at, text);
    paths.insert(paths.begin() + at, files.write(std::to_string(serial_++), text));
  }

  void change(std::size_t at, const std::string& text) {
    files.write(std::filesystem::path(paths[at]).filename(), texts[at] = text);
  }

  IndexReport build(const IndexOptions& options) { return build_index(paths, output(), options); }
  [[nodiscard]] std::string output() const { return files.path("index"); }

  [[nodiscard]] std::vector<Occurrence> search(const std::string& string) const {
    std::vector<Occurrence> found;
    for (std::size_t document = 0; document < texts.size(); ++document) {
      const std::string& text = texts[document];
      std::size_t line = 1;
      std::size_t line_start = 0;
      std::size_t feed = text.find('\n');
      for (std::size_t at = 0; (at = text.find(string, at)) != text.npos; ++at) {
        for (; feed < at; ++line) feed = text.find('\n', line_start = feed + 1);
        found.push_back({document, at, line, at - line_start + 1});
      }
    }
    return found;
  }

  // Asks every query.
  [[nodiscard]] testing::AssertionResult agrees(const Index& index,
                                                const std::string& string) const {
    const std::vector<Occurrence> places = search(string);
    std::vector<std::size_t> documents;
    bool is_suffix = false;
    for (const Occurrence& place : places) {
      if (documents.empty() || documents.back() != place.document)
        documents.push_back(place.document);
      is_suffix |= place.offset + string.size() == texts[place.document].size();
    }
    const char* wrong = nullptr;
    if (located(index, string) != places) wrong = "locate";
    if (index.documents(string) != documents) wrong = "documents";
    if (index.is_suffix(string) != is_suffix) wrong = "is_suffix";
    if (index.contains(string) == places.empty()) wrong = "contains";
    if (index.count(string) != places.size()) wrong = "count";
    if (wrong == nullptr) return testing::AssertionSuccess();
    return testing::AssertionFailure()
           << wrong << " differs for " << testing::PrintToString(string.substr(0, 80));
  }

  Scratch files;
  std::vector<std::string> texts;
  std::vector<std::string> paths;

 private:
  std::size_t serial_ = 0;
};

}  // namespace statelane::test
