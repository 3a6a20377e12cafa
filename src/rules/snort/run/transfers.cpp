#include "rules/snort/run/transfers.h"

#include <algorithm>
#include <charconv>
#include <utility>

#include "inputs/capture/messages.h"
#include "inputs/mail/message.h"

namespace statelane::rules::snort {
namespace {

constexpr std::size_t kLineLimit = 64 << 10;

// 0 if the text does not begin with one.
u64 number_at(std::string_view text) {
  u64 number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

// Of PORT and the reply to PASV, "h,h,h,h,p,p"; of EPRT and the reply to EPSV, "|..|..|port|".
u64 data_port(std::string_view line) {
  const std::string word = lower(first_word(line).first);
  if (word == "port" || word == "227") {
    const std::vector<std::string_view> parts = split(line, ',');
    return parts.size() == 6 ? number_at(parts[4]) * 256 + number_at(parts[5]) : 0;
  }
  if (word != "eprt" && word != "229") return 0;
  const std::vector<std::string_view> parts = split(line, '|');
  return parts.size() == 5 ? number_at(parts[3]) : 0;
}

}  // namespace

const TransferServices& TransferServices::get() {
  const auto named = [](std::string_view name) {
    return capture::service_named(name).value_or(Service::unknown);
  };
  static const TransferServices services{named("ftp"), named("ftp-data"), named("imap"),
                                         named("pop3"), named("smtp")};
  return services;
}

bool Transfers::has_any(Service service, bool to_server) {
  const auto& [ftp, ftp_data, imap, pop3, smtp] = TransferServices::get();
  return service == ftp || service == ftp_data || service == imap ||
         service == (to_server ? smtp : pop3);
}

void Transfers::feed(std::string_view bytes, Receiver& receiver) {
  if (service_ == TransferServices::get().ftp_data) return feed_transfer(bytes, receiver);
  while (!bytes.empty()) {
    const std::size_t size = counted_ != 0 ? std::min<u64>(counted_, bytes.size())
                                           : std::min(bytes.find('\n'), bytes.size() - 1) + 1;
    const std::string_view piece = bytes.substr(0, size);
    bytes.remove_prefix(size);
    if (counted_ != 0) {
      keep(piece, receiver);
      counted_ -= size;
      if (counted_ == 0 && last_chunk_) finish(receiver);
      continue;
    }
    line_ += piece;
    if (piece.ends_with('\n') || line_.size() > kLineLimit) end_line(receiver);
  }
}

void Transfers::feed_transfer(std::string_view bytes, Receiver& receiver) {
  using capture::HttpMessage;
  if (file_.size() >= HttpMessage::kBodySection) {
    const View section{file_, skipped_, true};
    receiver.on_file(section, section, skipped_ == 0);
    const std::size_t count = file_.size() - HttpMessage::kBodyOverlap;
    file_.erase(0, count);
    skipped_ += count;
  }
  file_ += bytes;
}

void Transfers::keep(std::string_view bytes, Receiver& receiver) {
  if (file_.size() + bytes.size() > kMailLimit) {
    receiver.on_trouble("a mail is larger than 32 MiB, so file_data saw only its beginning");
  }
  file_ += bytes.substr(0, kMailLimit - file_.size());
}

void Transfers::end_line(Receiver& receiver) {
  const std::string_view line = line_;
  // POP3 answers most commands in one line, and only what comes next tells.
  in_mail_ |= after_ok_ && !line.starts_with("+OK") && !line.starts_with("-ERR");
  after_ok_ = false;
  if (!in_mail_) {
    read_command(trimmed(line), receiver);
  } else if (line == ".\r\n" || line == ".\n") {
    in_mail_ = false;
    finish(receiver);
  } else {
    keep(line.substr(line.starts_with("..")), receiver);
  }
  line_.clear();
}

void Transfers::read_command(std::string_view line, Receiver& receiver) {
  const auto [word, rest] = first_word(line);
  if (service_ == TransferServices::get().ftp) {
    const u64 port = data_port(line);
    if (port != 0 && port <= 0xFFFF) receiver.on_data_port(static_cast<u16>(port));
  } else if (service_ == TransferServices::get().pop3) {
    after_ok_ = word == "+OK";
  } else if (service_ == TransferServices::get().imap) {
    if (line.ends_with('}')) counted_ = number_at(line.substr(line.rfind('{') + 1));
    last_chunk_ = true;
  } else if (same(word, "bdat")) {
    counted_ = number_at(rest);
    last_chunk_ = same(first_word(rest).second, "last");
    if (counted_ == 0 && last_chunk_) finish(receiver);
  } else {
    in_mail_ = same(line, "data");
  }
}

void Transfers::finish(Receiver& receiver) {
  std::string whole;
  whole.swap(file_);
  if (whole.empty()) return;
  if (service_ == TransferServices::get().ftp_data) {
    const View section{whole, skipped_};
    skipped_ += whole.size();
    return receiver.on_file(section, section, section.skipped == 0);
  }
  const inputs::mail::Message message = inputs::mail::parse(whole);
  for (const std::string& cause : message.troubles) receiver.on_trouble("in a mail: " + cause);
  bool first = true;
  for (const inputs::mail::Part& part : message.parts) {
    if (!part.is_leaf || part.content.empty()) continue;
    receiver.on_file({part.content}, {whole}, std::exchange(first, false));
  }
}

}  // namespace statelane::rules::snort
