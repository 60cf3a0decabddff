;; Vector arithmetic, sixteen bytes at a time. After an edit, run `npm run build:kernel`.
;; A row may be read up to fifteen bytes past its end, so every other operand is padded with zeros to a multiple of 16.
(module
  (import "host" "memory" (memory 1))

  ;; $sum (floats) += $weight * $row (bytes)
  (func (export "addRow") (param $sum i32) (param $row i32) (param $width i32) (param $weight f32)
    (local $end i32) (local $weights v128) (local $eight v128)
    (local.set $end (i32.add (local.get $row) (local.get $width)))
    (local.set $weights (f32x4.splat (local.get $weight)))
    (loop $next
      (local.set $eight (v128.load8x8_s (local.get $row)))
      (v128.store (local.get $sum)
        (f32x4.add (v128.load (local.get $sum))
          (f32x4.mul (local.get $weights) (f32x4.convert_i32x4_s (i32x4.extend_low_i16x8_s (local.get $eight))))))
      (v128.store offset=16 (local.get $sum)
        (f32x4.add (v128.load offset=16 (local.get $sum))
          (f32x4.mul (local.get $weights) (f32x4.convert_i32x4_s (i32x4.extend_high_i16x8_s (local.get $eight))))))
      (local.set $sum (i32.add (local.get $sum) (i32.const 32)))
      (br_if $next (i32.lt_u (local.tee $row (i32.add (local.get $row) (i32.const 8))) (local.get $end)))))

  ;; The dot product of $query (floats) and $row (bytes).
  (func (export "dot") (param $query i32) (param $row i32) (param $width i32) (result f32)
    (local $end i32) (local $eight v128) (local $low v128) (local $high v128)
    (local.set $end (i32.add (local.get $row) (local.get $width)))
    (loop $next
      (local.set $eight (v128.load8x8_s (local.get $row)))
      (local.set $low
        (f32x4.add (local.get $low)
          (f32x4.mul (v128.load (local.get $query))
            (f32x4.convert_i32x4_s (i32x4.extend_low_i16x8_s (local.get $eight))))))
      (local.set $high
        (f32x4.add (local.get $high)
          (f32x4.mul (v128.load offset=16 (local.get $query))
            (f32x4.convert_i32x4_s (i32x4.extend_high_i16x8_s (local.get $eight))))))
      (local.set $query (i32.add (local.get $query) (i32.const 32)))
      (br_if $next (i32.lt_u (local.tee $row (i32.add (local.get $row) (i32.const 8))) (local.get $end))))
    (local.set $low (f32x4.add (local.get $low) (local.get $high)))
    (f32.add
      (f32.add (f32x4.extract_lane 0 (local.get $low)) (f32x4.extract_lane 1 (local.get $low)))
      (f32.add (f32x4.extract_lane 2 (local.get $low)) (f32x4.extract_lane 3 (local.get $low)))))

  ;; $sum += $vector, both of floats. Here and below, $end is where the padded $vector ends.
  (func (export "addVector") (param $sum i32) (param $vector i32) (param $end i32)
    (loop $next
      (v128.store (local.get $sum) (f32x4.add (v128.load (local.get $sum)) (v128.load (local.get $vector))))
      (local.set $sum (i32.add (local.get $sum) (i32.const 16)))
      (br_if $next (i32.lt_u (local.tee $vector (i32.add (local.get $vector) (i32.const 16))) (local.get $end)))))

  ;; The largest magnitude in $vector.
  (func (export "largest") (param $vector i32) (param $end i32) (result f32)
    (local $most v128)
    (loop $next
      (local.set $most (f32x4.pmax (local.get $most) (f32x4.abs (v128.load (local.get $vector)))))
      (br_if $next (i32.lt_u (local.tee $vector (i32.add (local.get $vector) (i32.const 16))) (local.get $end))))
    (f32.max
      (f32.max (f32x4.extract_lane 0 (local.get $most)) (f32x4.extract_lane 1 (local.get $most)))
      (f32.max (f32x4.extract_lane 2 (local.get $most)) (f32x4.extract_lane 3 (local.get $most)))))

  ;; $row (bytes) = $factor * $vector, rounded. Returns the sum of the bytes' squares.
  (func (export "round") (param $row i32) (param $vector i32) (param $end i32) (param $factor f32) (result i32)
    (local $four v128) (local $squares v128)
    (loop $next
      (local.set $four
        (i32x4.trunc_sat_f32x4_s (f32x4.nearest (f32x4.mul (v128.load (local.get $vector)) (f32x4.splat (local.get $factor))))))
      (local.set $squares (i32x4.add (local.get $squares) (i32x4.mul (local.get $four) (local.get $four))))
      (v128.store32_lane 0 (local.get $row)
        (i8x16.shuffle 0 4 8 12 0 0 0 0 0 0 0 0 0 0 0 0 (local.get $four) (local.get $four)))
      (local.set $row (i32.add (local.get $row) (i32.const 4)))
      (br_if $next (i32.lt_u (local.tee $vector (i32.add (local.get $vector) (i32.const 16))) (local.get $end))))
    (i32.add
      (i32.add (i32x4.extract_lane 0 (local.get $squares)) (i32x4.extract_lane 1 (local.get $squares)))
      (i32.add (i32x4.extract_lane 2 (local.get $squares)) (i32x4.extract_lane 3 (local.get $squares)))))

  ;; A bit in $bits for each byte from $row to $end: whether it is above 0.
  (func (export "signs") (param $bits i32) (param $row i32) (param $end i32)
    (loop $next
      (i32.store16 (local.get $bits) (i8x16.bitmask (i8x16.gt_s (v128.load (local.get $row)) (v128.const i64x2 0 0))))
      (local.set $bits (i32.add (local.get $bits) (i32.const 2)))
      (br_if $next (i32.lt_u (local.tee $row (i32.add (local.get $row) (i32.const 16))) (local.get $end)))))

  ;; Of the rows from $row to $end, the fewest bits under $mask in which one differs from $bits.
  (func (export "leastDistance")
    (param $bits i32) (param $mask i32) (param $row i32) (param $end i32) (param $width i32) (result i32)
    (local $least i32) (local $at i32) (local $counts v128) (local $halves i64) (local $distance i32)
    (local.set $least (i32.shl (local.get $width) (i32.const 3)))
    (loop $nextRow
      (local.set $at (i32.const 0))
      (local.set $counts (v128.const i64x2 0 0))
      (loop $next
        (local.set $counts
          (i16x8.add (local.get $counts)
            (i16x8.extadd_pairwise_i8x16_u
              (i8x16.popcnt
                (v128.and (v128.load (i32.add (local.get $mask) (local.get $at)))
                  (v128.xor
                    (v128.load (i32.add (local.get $bits) (local.get $at)))
                    (v128.load (i32.add (local.get $row) (local.get $at)))))))))
        (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $width))))
      ;; The multiplication adds four 16-bit counts up in the top one.
      (local.set $halves (i64.add (i64x2.extract_lane 0 (local.get $counts)) (i64x2.extract_lane 1 (local.get $counts))))
      (local.set $distance
        (i32.wrap_i64 (i64.shr_u (i64.mul (local.get $halves) (i64.const 0x0001000100010001)) (i64.const 48))))
      (local.set $least
        (select (local.get $distance) (local.get $least) (i32.lt_u (local.get $distance) (local.get $least))))
      (br_if $nextRow (i32.lt_u (local.tee $row (i32.add (local.get $row) (local.get $width))) (local.get $end))))
    (local.get $least)))
