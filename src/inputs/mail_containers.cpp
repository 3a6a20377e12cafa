#include "inputs/mail_containers.h"

#include <utility>

#include "inputs/mail/mailbox.h"
#include "inputs/mail/texts.h"
#include "inputs/memory.h"

namespace statelane::inputs {
namespace {

class Messages final : public Container {
 public:
  Messages(std::unique_ptr<Reader> reader, mail::Kind kind)
      : reader_(std::move(reader)), mailbox_(*reader_, kind), kind_(kind) {}

  std::optional<Member> next() override {
    if (!message_) message_ = mailbox_.next();
    if (!message_) return std::nullopt;
    Member member;
    if (kind_ == mail::Kind::mailbox) member.location.message = message_->number;
    if (!message_->envelope.empty()) {
      member.location.part = "envelope";
      member.reader = std::make_unique<StringReader>(std::exchange(message_->envelope, {}));
      member.is_metadata = true;
      return member;
    }
    member.reader = std::make_unique<StringReader>(std::move(message_->bytes));
    if (!message_->trouble.empty()) member.troubles.push_back(std::move(message_->trouble));
    message_.reset();
    return member;
  }

 private:
  std::unique_ptr<Reader> reader_;
  mail::Mailbox mailbox_;
  mail::Kind kind_;
  std::optional<mail::RawMessage> message_;  // once its envelope has been given
};

class MessageParts final : public Container {
 public:
  MessageParts(std::vector<mail::Text> texts, std::vector<std::string> troubles)
      : texts_(std::move(texts)), troubles_(std::move(troubles)) {}

  std::optional<Member> next() override {
    if (!troubles_.empty()) return Member{.troubles = std::exchange(troubles_, {})};
    if (next_ == texts_.size()) return std::nullopt;
    mail::Text& text = texts_[next_++];
    return Member{.location = {.part = std::move(text.name)},
                  .reader = std::make_unique<StringReader>(std::move(text.bytes)),
                  .is_file = text.is_file};
  }

 private:
  std::vector<mail::Text> texts_;
  std::vector<std::string> troubles_;
  std::size_t next_ = 0;
};

}  // namespace

bool is_mailbox(Bytes head) { return mail::detect(head) == mail::Kind::mailbox; }

bool is_message(Bytes head) { return mail::detect(head) == mail::Kind::message; }

bool is_memo(Bytes head) { return mail::detect(head) == mail::Kind::memo; }

std::unique_ptr<Container> open_mailbox(std::unique_ptr<Reader> reader) {
  return std::make_unique<Messages>(std::move(reader), mail::Kind::mailbox);
}

std::unique_ptr<Container> open_message(std::unique_ptr<Reader> reader) {
  return std::make_unique<Messages>(std::move(reader), mail::Kind::message);
}

std::unique_ptr<Container> texts_of_message(Bytes message) {
  mail::Message parsed = mail::parse(text_of(message));
  std::vector<std::string> troubles = parsed.troubles;
  return std::make_unique<MessageParts>(mail::texts(std::move(parsed)), std::move(troubles));
}

std::unique_ptr<Container> files_of_message(Bytes message) {
  mail::Message parsed = mail::parse(text_of(message));
  std::vector<std::string> troubles = parsed.troubles;
  return std::make_unique<MessageParts>(mail::files(std::move(parsed)), std::move(troubles));
}

}  // namespace statelane::inputs
