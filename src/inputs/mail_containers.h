// Mail as containers: of messages, and of the parts of one.
#pragma once

#include "inputs/container.h"

namespace statelane::inputs {

[[nodiscard]] bool is_mailbox(Bytes head);
[[nodiscard]] bool is_message(Bytes head);
// Text that begins as a message does, but was never sent; see mail::Kind::memo.
[[nodiscard]] bool is_memo(Bytes head);

// The members are messages. Only those of a mailbox are numbered.
[[nodiscard]] std::unique_ptr<Container> open_mailbox(std::unique_ptr<Reader> reader);
[[nodiscard]] std::unique_ptr<Container> open_message(std::unique_ptr<Reader> reader);

// What patterns see of a message: its header, its text as it reads, and its attachments.
[[nodiscard]] std::unique_ptr<Container> texts_of_message(Bytes message);
// What byte signatures see: each part with only its transfer encoding undone.
[[nodiscard]] std::unique_ptr<Container> files_of_message(Bytes message);

}  // namespace statelane::inputs
