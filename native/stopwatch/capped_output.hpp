#pragma once

#include <unistd.h>

#include <cstdio>
#include <string>

namespace bench {

// The head and the tail of a stream of any length, in whole lines.
class CappedOutput {
public:
    CappedOutput(std::size_t head_size, std::size_t tail_size)
        : head_size_(head_size), tail_size_(tail_size) {}

    // Takes what `descriptor` has ready. False at its end.
    bool read_from(int descriptor) {
        static char chunk[1 << 16];
        const ssize_t count = read(descriptor, chunk, sizeof chunk);
        if (count <= 0) return false;
        kept_.append(chunk, static_cast<std::size_t>(count));
        if (kept_.size() > head_size_ + 2 * tail_size_) cut_middle();
        return true;
    }

    void end_line() {
        if (!kept_.empty() && kept_.back() != '\n') kept_ += '\n';
    }

    void print() {
        if (kept_.size() > head_size_ + tail_size_) cut_middle();
        if (left_out_ > 0) {
            // Half a line could read as another number. Look nearby: there may be no line ends.
            std::size_t from = kept_.rfind('\n', head_size_ - 1) + 1;
            std::size_t to = kept_.find('\n', head_size_) + 1;
            if (from == 0) from = head_size_;
            if (to == 0 || to - head_size_ > tail_size_ / 2) to = head_size_;
            const std::string count = std::to_string(left_out_ + to - from);
            kept_.replace(from, to - from, "\n[... " + count + " bytes left out ...]\n");
        }
        std::fwrite(kept_.data(), 1, kept_.size(), stdout);
        std::fflush(stdout);
    }

private:
    void cut_middle() {
        const std::size_t excess = kept_.size() - head_size_ - tail_size_;
        kept_.erase(head_size_, excess);
        left_out_ += excess;
    }

    std::size_t head_size_, tail_size_, left_out_ = 0;
    std::string kept_;
};

}  // namespace bench
