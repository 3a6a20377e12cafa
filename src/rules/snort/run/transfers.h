// Finds the files in one side of a mail or FTP connection, for `file_data`.
#pragma once

#include <string>
#include <string_view>

#include "rules/snort/rule.h"

namespace statelane::rules::snort {

// The services that carry files.
struct TransferServices {
  [[nodiscard]] static const TransferServices& get();

  Service ftp, ftp_data, imap, pop3, smtp;
};

class Transfers {
 public:
  static constexpr std::size_t kMailLimit = 32 << 20;

  class Receiver {
   public:
    virtual ~Receiver() = default;

    // A decoded part of a mail, with the mail as its payload; or a section of an FTP transfer.
    // `first` begins another mail or transfer.
    virtual void on_file(const View& file, const View& payload, bool first) = 0;
    // This side will take an FTP transfer on that port.
    virtual void on_data_port(u16 port) = 0;
    virtual void on_trouble(std::string_view cause) = 0;
  };

  [[nodiscard]] static bool has_any(Service service, bool to_server);

  explicit Transfers(Service service) noexcept : service_(service) {}

  void feed(std::string_view bytes, Receiver& receiver);
  // Hands over what it holds, as if it were complete.
  void finish(Receiver& receiver);
  [[nodiscard]] std::size_t memory() const noexcept { return file_.capacity() + line_.capacity(); }

 private:
  void feed_transfer(std::string_view bytes, Receiver& receiver);
  void keep(std::string_view bytes, Receiver& receiver);
  void end_line(Receiver& receiver);
  void read_command(std::string_view line, Receiver& receiver);

  Service service_;
  std::string line_;  // so far
  std::string file_;
  bool in_mail_ = false;     // until a line with only a dot
  bool after_ok_ = false;    // of POP3
  u64 counted_ = 0;          // bytes of a mail that follow, whatever they are
  bool last_chunk_ = false;  // the mail ends with those
  u64 skipped_ = 0;          // of a transfer
};

}  // namespace statelane::rules::snort
