#include "core/history.h"

#include <algorithm>
#include <utility>

namespace optimlab {

namespace {
constexpr Index kCellsPerChunk = Index{1} << 17;
}

History::History(Index variables, Index notes, Index max_rows)
    : variables_(variables),
      notes_(notes),
      max_rows_(std::max<Index>(max_rows, 2)),
      chunk_rows_(std::min(max_rows_, std::max<Index>(kCellsPerChunk / (variables + 1), 8))) {}

void History::write_into(Columns columns, Index rows) {
  chunks_.push_back({nullptr, std::move(columns)});
  chunk_rows_ = rows;
  given_ = true;
}

void History::record(const double* x, double f, const double* notes) {
  if (recorded_ == next_kept_ && rows_ == max_rows_) halve();
  latest_skipped_ = recorded_ != next_kept_;
  ++recorded_;
  if (!latest_skipped_) {
    append(x, f, notes);
    next_kept_ += stride_;
    return;
  }
  skipped_.resize(variables_ + 1 + notes_);
  std::copy_n(x, variables_, skipped_.begin());
  skipped_[variables_] = f;
  std::copy_n(notes, notes_, skipped_.begin() + variables_ + 1);
}

void History::record_rows(const double* rows, Index count) {
  const Index width = variables_ + 1;
  while (count > 0) {
    // This one opens a chunk or thins the history, where either is due.
    record(rows, rows[variables_], nullptr);
    const Index more =
        stride_ > 1 ? 0 : std::min({count - 1, chunk_rows_ - open_row_, max_rows_ - rows_});
    for (Index j = 0; j < width && more > 0; ++j) {
      double* const column = chunks_[open_chunk_].columns[j] + open_row_;
      for (Index i = 0; i < more; ++i) column[i] = rows[(i + 1) * width + j];
    }
    for (Index* counter : {&open_row_, &rows_, &recorded_, &next_kept_}) *counter += more;
    rows += (more + 1) * width;
    count -= more + 1;
  }
}

void History::close() {
  if (!latest_skipped_) return;
  if (rows_ == max_rows_) halve();
  append(skipped_.data(), skipped_[variables_], skipped_.data() + variables_ + 1);
  latest_skipped_ = false;
}

void History::append(const double* x, double f, const double* notes) {
  if (open_row_ == chunk_rows_) {
    ++open_chunk_;
    open_row_ = 0;
  }
  if (open_row_ == 0 && open_chunk_ == static_cast<Index>(chunks_.size())) {
    const Index width = variables_ + 1 + notes_;
    // Left uninitialised, so that rows never written take no memory.
    Chunk chunk{std::unique_ptr<double[]>(new double[width * chunk_rows_]), Columns(width)};
    for (Index j = 0; j < width; ++j) chunk.columns[j] = chunk.storage.get() + j * chunk_rows_;
    chunks_.push_back(std::move(chunk));
  }
  double* const* columns = chunks_[open_chunk_].columns.data();
  for (Index j = 0; j < variables_; ++j) columns[j][open_row_] = x[j];
  columns[variables_][open_row_] = f;
  for (Index j = 0; j < notes_; ++j) columns[variables_ + 1 + j][open_row_] = notes[j];
  ++open_row_;
  ++rows_;
}

double& History::cell(Index row, Index column) {
  return chunks_[row / chunk_rows_].columns[column][row % chunk_rows_];
}

void History::halve() {
  rows_ = (rows_ + 1) / 2;
  for (Index column = 0; column < variables_ + 1 + notes_; ++column) {
    for (Index row = 1; row < rows_; ++row) cell(row, column) = cell(2 * row, column);
  }
  stride_ *= 2;
  next_kept_ = rows_ * stride_;
  open_chunk_ = rows_ / chunk_rows_;
  open_row_ = rows_ % chunk_rows_;
}

double History::iteration(Index row) const {
  return static_cast<double>(row == rows_ - 1 ? recorded_ : row * stride_ + 1);
}

void History::move_to(const Columns& destination) {
  for (; !chunks_.empty(); chunks_.pop_back()) {
    const Index first = static_cast<Index>(chunks_.size() - 1) * chunk_rows_;
    const Index count = std::min(chunk_rows_, rows_ - first);
    for (std::size_t j = 0; count > 0 && j < destination.size(); ++j) {
      std::copy_n(chunks_.back().columns[j], count, destination[j] + first);
    }
  }
}

}  // namespace optimlab
