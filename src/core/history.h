#pragma once

#include <memory>
#include <vector>

#include "core/types.h"

namespace optimlab {

// The iterates of a run: the point, then its value, then the method's own columns.
// When the rows would pass `max_rows`, every other one goes, so the rest stay evenly spaced.
class History {
 public:
  // One pointer for each column, each to storage for the same number of rows.
  using Columns = std::vector<double*>;

  History(Index variables, Index notes, Index max_rows);

  // For a run of known length: write straight into the caller's storage, and save the copy.
  void write_into(Columns columns, Index rows);

  void record(const double* x, double f, const double* notes);

  // The same for rows of x and f, without notes.
  void record_rows(const double* rows, Index count);

  // Adds the latest iterate if thinning skipped it. Call once, after the last record().
  void close();

  Index rows() const { return rows_; }
  bool thinned() const { return rows_ < recorded_; }
  bool fills_given_storage() const { return given_ && rows_ == chunk_rows_; }

  // The position of a row among all iterates, counting the start as 1.
  double iteration(Index row) const;

  // Copies the rows out and frees them piece by piece, so that no second history builds up.
  void move_to(const Columns& destination);

 private:
  struct Chunk {
    std::unique_ptr<double[]> storage;
    Columns columns;
  };

  void append(const double* x, double f, const double* notes);
  void halve();
  double& cell(Index row, Index column);

  Index variables_;
  Index notes_;
  Index max_rows_;
  Index chunk_rows_;
  std::vector<Chunk> chunks_;
  bool given_ = false;
  Index rows_ = 0;
  Index open_chunk_ = 0;
  Index open_row_ = 0;
  Index recorded_ = 0;
  Index stride_ = 1;
  Index next_kept_ = 0;
  std::vector<double> skipped_;
  bool latest_skipped_ = false;
};

}  // namespace optimlab
