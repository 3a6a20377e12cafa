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
    std::optional<mail::RawMessage> message = mailbox_.next();
    if (!message) return std::nullopt;
    Member member{.reader = std::make_unique<StringReader>(std::move(message->bytes))};
    if (kind_ == mail::Kind::mailbox) member.location.message = message->number;
    if (!message->trouble.empty()) member.troubles.push_back(std::move(message->trouble));
    return member;
  }

 private:
  std::unique_ptr<Reader> reader_;
  mail::Mailbox mailbox_;
  mail::Kind kind_;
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
  std::vector<mail::Text> files;
  for (mail::Part& part : parsed.parts) {
    if (!part.is_leaf) continue;
    std::string name = part.number.empty() ? "body" : "part " + part.number;
    if (!part.file_name.empty()) name += " (" + part.file_name + ')';
    files.push_back({std::move(name), std::move(part.content), true});
  }
  return std::make_unique<MessageParts>(std::move(files), std::move(parsed.troubles));
}

}  // namespace statelane::inputs
