;; What every translated program calls. Names in braces come from layout.py and module.py.
;;
;; A pointer is an object and an offset, as in the IR. An object gets its bytes in $data only as far as it is
;; used, and each has a byte in $shadow: zero if it is defined, else the number of a name for the finding.

(import "cfc" "host" (func $import))
(memory $main (export "main") {PAGES})
(memory $data 1)
(memory $shadow 1)
(memory $output (export "output") 1)
(memory $given (export "given") 1)
(memory $log (export "log") 1)

(global $fuel (mut i32) (i32.const 0))
(global $site (mut i32) (i32.const 0))
(global $printed (mut i32) (i32.const 0))
(global $room (mut i32) (i32.const 0))
(global $logged (mut i32) (i32.const 0))
(global $gap (mut i32) (i32.const 0))
(global $choices (mut i32) (i32.const 0))
(global $objects (mut i64) (i64.const 0))
(global $frame (mut i32) (i32.const 0))
(global $oldest_dead (mut i32) (i32.const 0))
(global $newest_dead (mut i32) (i32.const 0))
(global $top (mut i64) (i64.const 0))
(global $in_use (mut i64) (i64.const 0))
(global $initialised (mut i64) (i64.const 0))
;; Words of memory that may be read to prove a hang. Steps earn more, so that this never takes most of a run.
(global $credit (mut i64) (i64.const 0))

;; ---- The host ----

(func $host (param $request i32) (param $index i32) (result i32)
  (i32.store (i32.const 32) (global.get $fuel))
  (i32.store (i32.const 36) (global.get $printed))
  (i32.store (i32.const 40) (global.get $logged))
  (i64.store32 (i32.const 44) (global.get $objects))
  (i32.store (i32.const 48) (global.get $site))
  (i32.store (i32.const 52) (global.get $choices))
  (i32.store (i32.const 56) (global.get $gap))
  (i64.store32 (i32.const 60) (i64.shr_u (global.get $initialised) (i64.const 10)))
  (i32.store (i32.const 104) (local.get $request))
  (i32.store (i32.const 108) (local.get $index))
  (call $import)
  (i32.load (i32.const 104)))

(func $ask (param $request i32) (param $index i32) (param $a i64) (param $b i64)
  (i64.store (i32.const 0) (local.get $a))
  (i64.store (i32.const 8) (local.get $b))
  (drop (call $host (local.get $request) (local.get $index))))

(func $fail (param $request i32) (param $index i32)
  (drop (call $host (local.get $request) (local.get $index))) unreachable)

(func $unset (param $name i32) (call $fail (i32.const {UNSET}) (local.get $name)))

(func $refuel
  (global.set $fuel (call $host (i32.const {RATION}) (i32.const 0)))
  (global.set $credit (i64.add (global.get $credit) (i64.extend_i32_u (global.get $fuel)))))

(func (export "run")
  (global.set $fuel (i32.const 0)) (global.set $site (i32.const 0)) (global.set $choices (i32.const 0))
  (global.set $printed (i32.const 0)) (global.set $room (i32.load (i32.const 0)))
  (global.set $logged (i32.const 0)) (global.set $gap (i32.const 0))
  (global.set $objects (i64.const 0)) (global.set $frame (i32.const 0)) (global.set $oldest_dead (i32.const 0))
  (global.set $top (i64.const 16)) (global.set $in_use (i64.const 0)) (global.set $initialised (i64.const 0))
  (global.set $credit (i64.const {WORDS_TO_COMPARE}))
  (call $entry))

;; ---- Objects. The offsets are those of OBJECT and ORIGIN. A state is 0 if dead, 1 unset, 2 zero, 3 as allocated ----

(func $record (param $number i64) (result i32)
  (i32.add (i32.const {OBJECTS}) (i32.shl (i32.wrap_i64 (local.get $number)) (i32.const 5))))

(func $origin (param $record i32) (result i32)
  (i32.add (i32.const {ORIGINS}) (i32.shl (i32.load16_u offset=12 (local.get $record)) (i32.const 4))))

(func $account (param $bytes i64)
  (global.set $in_use (i64.add (global.get $in_use) (local.get $bytes)))
  (if (i64.gt_s (global.get $in_use) (i64.const {MOST_BYTES})) (then (call $fail (i32.const {MEMORY}) (i32.const 0)))))

;; A dead object keeps its number, so that a late access is caught, until numbers grow scarce.
(func $allocate (param $size i64) (param $origin i32) (param $state i32) (result i64) (local $record i32)
  (if (i64.ge_u (local.get $size) (i64.const {OFFSET_LIMIT}))
    (then (call $ask (i32.const {SIZE}) (local.get $origin) (local.get $size) (i64.const 0))))
  (if (i32.and (i64.gt_u (global.get $objects) (i64.const {FRESH_OBJECTS})) (i32.ne (global.get $oldest_dead) (i32.const 0)))
    (then (local.set $record (global.get $oldest_dead))
          (global.set $oldest_dead (i32.load offset=24 (local.get $record))))
    (else (global.set $objects (i64.add (global.get $objects) (i64.const 1)))
          (local.set $record (call $record (global.get $objects)))
          (if (i64.ge_u (global.get $objects) (i64.const 0x7fffff)) (then (call $fail (i32.const {MEMORY}) (i32.const 0))))
          (if (i32.ge_u (i32.shr_u (local.get $record) (i32.const 16)) (memory.size))
            (then (if (i32.lt_s (memory.grow (i32.const 64)) (i32.const 0))
                    (then (call $fail (i32.const {MEMORY}) (i32.const 0))))))))
  (call $account (i64.const 32))
  (i64.store (local.get $record) (i64.const 0))
  (i32.store offset=8 (local.get $record) (i32.const 0))
  (i32.store offset=12 (local.get $record) (i32.or (local.get $origin) (i32.shl (local.get $state) (i32.const 16))))
  (i64.store offset=16 (local.get $record) (local.get $size))
  (if (i32.eq (i32.load8_u offset=8 (call $origin (local.get $record))) (i32.const {STACK}))
    (then (i32.store offset=24 (local.get $record) (global.get $frame)) (global.set $frame (local.get $record))))
  (i64.shl (i64.extend_i32_u (i32.sub (local.get $record) (i32.const {OBJECTS}))) (i64.const 35)))

(func $reset (param $record i32) (param $state i32)
  (call $account (i64.sub (i64.const 0) (i64.load32_u offset=4 (local.get $record))))
  (i64.store offset=4 (local.get $record) (i64.const 0))
  (i32.store8 offset=14 (local.get $record) (local.get $state)))

(func $free_list (param $class i32) (result i32)
  (i32.add (i32.const {FREE_LISTS}) (i32.shl (local.get $class) (i32.const 2))))

(func $give_back (param $record i32) (local $list i32)
  (if (i32.load (local.get $record))
    (then (local.set $list (call $free_list (i32.load8_u offset=15 (local.get $record))))
          (i32.store $data (i32.load (local.get $record)) (i32.load (local.get $list)))
          (i32.store (local.get $list) (i32.load (local.get $record))))))

(func $end (param $record i32)
  (call $reset (local.get $record) (i32.const 0))
  (call $give_back (local.get $record))
  (call $account (i64.const -32))
  (i32.store offset=24 (local.get $record) (i32.const 0))
  (if (global.get $oldest_dead)
    (then (i32.store offset=24 (global.get $newest_dead) (local.get $record)))
    (else (global.set $oldest_dead (local.get $record))))
  (global.set $newest_dead (local.get $record)))

(func $end_frame (param $outer i32) (local $record i32)
  (loop $next
    (if (i32.ne (local.tee $record (global.get $frame)) (local.get $outer))
      (then (global.set $frame (i32.load offset=24 (local.get $record))) (call $end (local.get $record)) (br $next)))))

(func $offset (param $pointer i64) (result i64)
  (i64.shr_s (i64.shl (local.get $pointer) (i64.const 24)) (i64.const 24)))

;; The record of the object that a pointer is of, or that of object 0, which is dead.
(func $owner (param $pointer i64) (result i32) (local $number i64)
  (local.set $number (i64.shr_u (i64.sub (local.get $pointer) (call $offset (local.get $pointer))) (i64.const 40)))
  (call $record (select (local.get $number) (i64.const 0) (i64.le_u (local.get $number) (global.get $objects)))))

;; The verb is 0 to read, 1 to write and 2 to use.
(func $checked (param $pointer i64) (param $size i64) (param $verb i32) (result i32) (local $record i32) (local $at i64)
  (local.set $record (call $owner (local.get $pointer)))
  (local.set $at (call $offset (local.get $pointer)))
  (if (i32.or
        (i32.or (i32.eqz (i32.load8_u offset=14 (local.get $record))) (i64.lt_s (local.get $at) (i64.const 0)))
        (i32.or (i64.gt_s (i64.add (local.get $at) (local.get $size)) (i64.load offset=16 (local.get $record)))
                (i32.and (i32.eq (local.get $verb) (i32.const 1))
                         (i32.eq (i32.load8_u offset=8 (call $origin (local.get $record))) (i32.const {LITERAL})))))
    (then (call $ask (i32.const {ACCESS}) (local.get $verb) (local.get $pointer) (local.get $size))))
  (local.get $record))

(func $block (param $class i32) (result i32) (local $address i32) (local $more i32)
  (if (local.tee $address (i32.load (call $free_list (local.get $class))))
    (then (i32.store (call $free_list (local.get $class)) (i32.load $data (local.get $address)))
          (return (local.get $address))))
  (local.set $address (i32.wrap_i64 (global.get $top)))
  (global.set $top (i64.add (global.get $top) (i64.shl (i64.const 1) (i64.extend_i32_u (local.get $class)))))
  (local.set $more (i32.sub (i32.wrap_i64 (i64.shr_u (global.get $top) (i64.const 16))) (memory.size $data)))
  (if (i32.ge_s (local.get $more) (i32.const 0))
    (then (local.set $more (i32.add (local.get $more) (i32.const 16)))
          (if (i32.lt_s (i32.or (memory.grow $shadow (local.get $more)) (memory.grow $data (local.get $more))) (i32.const 0))
            (then (call $fail (i32.const {MEMORY}) (i32.const 0))))))
  (local.get $address))

(func $smaller (param $a i64) (param $b i64) (result i64)
  (select (local.get $a) (local.get $b) (i64.lt_s (local.get $a) (local.get $b))))

;; The slow path of an access: check it, and give the object its bytes that far. The result is the address.
(func $reach (param $pointer i64) (param $size i64) (param $verb i32) (result i32)
  (local $record i32) (local $origin i32) (local $wanted i64) (local $ready i32) (local $count i32) (local $class i32)
  (local $base i32) (local $state i32)
  (local.set $record (call $checked (local.get $pointer) (local.get $size) (local.get $verb)))
  (local.set $origin (call $origin (local.get $record)))
  (local.set $base (i32.load (local.get $record)))
  (local.set $ready (i32.load offset=4 (local.get $record)))
  (local.set $wanted (i64.add (call $offset (local.get $pointer)) (local.get $size)))
  (local.set $wanted (i64.add (local.get $wanted) (i64.add (i64.shr_u (local.get $wanted) (i64.const 2)) (i64.const 256))))
  (local.set $wanted (call $smaller (i64.and (local.get $wanted) (i64.const -8)) (i64.load offset=16 (local.get $record))))
  (call $account (i64.sub (local.get $wanted) (i64.extend_i32_u (local.get $ready))))
  (if (i32.or (i32.eqz (local.get $base))
              (i64.gt_u (local.get $wanted) (i64.shl (i64.const 1) (i64.load8_u offset=15 (local.get $record)))))
    (then (local.set $class (i32.sub (i32.const 64) (i32.wrap_i64 (i64.clz (i64.or (i64.const 15) (i64.sub
            (call $smaller (i64.add (local.get $wanted) (i64.const 0x400000)) (i64.load offset=16 (local.get $record)))
            (i64.const 1)))))))
          (if (i32.gt_u (local.get $class) (i32.const 31)) (then (call $fail (i32.const {MEMORY}) (i32.const 0))))
          (local.set $base (call $block (local.get $class)))
          (memory.copy $data $data (local.get $base) (i32.load (local.get $record)) (local.get $ready))
          (memory.copy $shadow $shadow (local.get $base) (i32.load (local.get $record)) (local.get $ready))
          (call $give_back (local.get $record))
          (i32.store (local.get $record) (local.get $base))
          (i32.store8 offset=15 (local.get $record) (local.get $class))))
  (local.set $state (i32.load8_u offset=14 (local.get $record)))
  (local.set $count (i32.sub (i32.wrap_i64 (local.get $wanted)) (local.get $ready)))
  (global.set $initialised (i64.add (global.get $initialised) (i64.extend_i32_u (local.get $count))))
  ;; Clearing an object takes no step, so steps alone would not end a trial that does it in every turn.
  (if (i32.and (i32.load (i32.const 88)) (i64.gt_u (global.get $initialised) (i64.const {BYTES_FOR_A_TRIAL})))
    (then (call $fail (i32.const {MEMORY}) (i32.const 0))))
  (memory.fill $data (i32.add (local.get $base) (local.get $ready)) (i32.const 0) (local.get $count))
  (memory.fill $shadow (i32.add (local.get $base) (local.get $ready))
    (select (select (i32.load8_u offset=9 (local.get $origin)) (i32.load8_u offset=10 (local.get $origin))
                    (i64.eq (local.get $size) (i64.load offset=16 (local.get $record))))
            (i32.const 0) (i32.eq (local.get $state) (i32.const 1)))
    (local.get $count))
  (local.set $count (i32.sub (i32.wrap_i64 (call $smaller (local.get $wanted) (i64.load32_u offset=4 (local.get $origin))))
                             (local.get $ready)))
  (if (i32.and (i32.eq (local.get $state) (i32.const 3)) (i32.gt_s (local.get $count) (i32.const 0)))
    (then (memory.copy $data $main (i32.add (local.get $base) (local.get $ready))
            (i32.add (i32.add (i32.const {CONSTANTS}) (i32.load (local.get $origin))) (local.get $ready)) (local.get $count))))
  (i64.store32 offset=4 (local.get $record) (local.get $wanted))
  (if (i32.ne (i32.load8_u offset=8 (local.get $origin)) (i32.const {LITERAL}))
    (then (i64.store32 offset=8 (local.get $record) (local.get $wanted))))
  (i32.add (local.get $base) (i32.wrap_i64 (local.get $pointer))))

;; The bytes from a pointer on that need no slow path. The limit is at offset 4 for reading and 8 for writing.
(func $ready (param $pointer i64) (param $limit i32) (result i64)
  (i64.sub (i64.load32_u (i32.add (call $owner (local.get $pointer)) (local.get $limit))) (call $offset (local.get $pointer))))

;; Make further turns of a loop that copies `size` bytes in each and has `left` to go, and give their number. The last
;; turn is left to the loop, and so is any that would need a check or fuel, or read what another of them wrote.
(func $leap (param $to i64) (param $from i64) (param $left i64) (param $size i64) (result i64)
  (local $target i32) (local $source i32) (local $bytes i32)
  (if (i64.lt_s (local.get $left) (i64.const {SHORTEST_LEAP})) (then (return (i64.const 0))))
  (local.set $target (i32.add (i32.load (call $owner (local.get $to))) (i32.wrap_i64 (local.get $to))))
  (local.set $source (i32.add (i32.load (call $owner (local.get $from))) (i32.wrap_i64 (local.get $from))))
  (local.set $left (call $smaller
    (call $smaller (i64.sub (local.get $left) (i64.const 1)) (i64.extend_i32_u (i32.sub (local.get $target) (local.get $source))))
    (call $smaller (call $ready (local.get $to) (i32.const 8)) (call $ready (local.get $from) (i32.const 4)))))
  (local.set $left (call $smaller (i64.div_u (local.get $left) (local.get $size)) (i64.extend_i32_u (global.get $fuel))))
  (local.set $bytes (i32.wrap_i64 (i64.mul (local.get $left) (local.get $size))))
  (memory.copy $data $data (local.get $target) (local.get $source) (local.get $bytes))
  (memory.copy $shadow $shadow (local.get $target) (local.get $source) (local.get $bytes))
  (global.set $fuel (i32.sub (global.get $fuel) (i32.wrap_i64 (local.get $left))))
  (local.get $left))

(func $first_name (param $shadow i64) (result i32)
  (i32.and (i32.const 255)
    (i32.wrap_i64 (i64.shr_u (local.get $shadow) (i64.and (i64.ctz (local.get $shadow)) (i64.const 56))))))

(func $fill (param $pointer i64) (param $state i32)
  (call $reset (call $checked (local.get $pointer) (i64.const 0) (i32.const 1)) (local.get $state)))

(func $protect (param $pointer i64) (param $origin i32) (local $record i32)
  (local.set $record (call $owner (local.get $pointer)))
  (i32.store16 offset=12 (local.get $record) (local.get $origin))
  (i32.store offset=8 (local.get $record) (i32.const 0)))

(func $extent (param $pointer i64) (result i64)
  (i64.sub (i64.load offset=16 (call $checked (local.get $pointer) (i64.const 0) (i32.const 2)))
           (call $offset (local.get $pointer))))

(func $release (param $pointer i64) (param $storage i32) (local $record i32)
  (local.set $record (call $owner (local.get $pointer)))
  (if (i32.or (i32.or (i32.eqz (i32.load8_u offset=14 (local.get $record))) (i64.ne (call $offset (local.get $pointer)) (i64.const 0)))
              (i32.ne (i32.load8_u offset=8 (call $origin (local.get $record))) (local.get $storage)))
    (then (call $ask (i32.const {FREE}) (i32.const 0) (local.get $pointer) (i64.const 0))))
  (call $end (local.get $record)))

;; A step that could carry into the bits of the object ends at the edge of the offsets.
(func $move (param $pointer i64) (param $index i64) (param $scale i64) (param $is_unsigned i32) (result i64) (local $far i64)
  (if (i32.and (local.get $is_unsigned) (i64.lt_s (local.get $index) (i64.const 0)))
    (then (local.set $index (i64.const {OFFSET_LIMIT}))))
  (if (f64.le (f64.abs (f64.mul (f64.convert_i64_s (local.get $index)) (f64.convert_i64_s (local.get $scale)))) (f64.const 0x1p37))
    (then (return (i64.add (local.get $pointer) (i64.mul (local.get $index) (local.get $scale))))))
  (local.set $far (i64.trunc_sat_f64_s (f64.max (f64.const -{OFFSET_LIMIT}) (f64.min (f64.const {OFFSET_LIMIT})
    (f64.add (f64.convert_i64_s (call $offset (local.get $pointer)))
             (f64.mul (f64.convert_i64_s (local.get $index)) (f64.convert_i64_s (local.get $scale))))))))
  (i64.add (i64.sub (local.get $pointer) (call $offset (local.get $pointer))) (local.get $far)))

;; Each argument is given as its length and its bytes. Origins 0 and 1 are those of argv and of its strings.
(func $arguments (result i64 i64) (local $vector i64) (local $word i64) (local $index i64) (local $at i32) (local $length i32)
  (local.set $at (i32.load (i32.const 72)))
  (local.set $vector (call $allocate (i64.shl (i64.add (i64.load32_u (i32.const 76)) (i64.const 1)) (i64.const 3)) (i32.const 0) (i32.const 2)))
  (loop $next
    (local.set $length (i32.load $given (local.get $at)))
    (local.set $word (call $allocate (i64.extend_i32_u (i32.add (local.get $length) (i32.const 1))) (i32.const 1) (i32.const 2)))
    (memory.copy $data $given (call $reach (local.get $word) (i64.extend_i32_u (local.get $length)) (i32.const 1))
      (i32.add (local.get $at) (i32.const 4)) (local.get $length))
    (call $store_8 (i64.add (local.get $vector) (i64.shl (local.get $index) (i64.const 3))) (local.get $word) (i32.const 0))
    (local.set $at (i32.add (local.get $at) (i32.add (local.get $length) (i32.const 4))))
    (br_if $next (i64.lt_u (local.tee $index (i64.add (local.get $index) (i64.const 1))) (i64.load32_u (i32.const 76)))))
  (local.get $index) (local.get $vector))

;; ---- Arithmetic that can fail ----

;; Each site tells the host of its first overflow only. `$seen` is the address of its flag.
(func $overflow (param $a i64) (param $b i64) (param $node i32) (param $seen i32)
  (if (i32.eqz (i32.or (i32.load8_u (local.get $seen)) (i32.load (i32.const 88))))
    (then (i32.store8 (local.get $seen) (i32.const 1))
          (call $ask (i32.const {OVERFLOW}) (local.get $node) (local.get $a) (local.get $b)))))

(func $note (param $node i32) (param $seen i32)
  (if (i32.eqz (i32.load8_u (local.get $seen)))
    (then (i32.store8 (local.get $seen) (i32.const 1)) (drop (call $host (i32.const {CHECK}) (local.get $node))))))

(func $product_overflows (param $a i64) (param $b i64) (result i32)
  (f64.ge (f64.abs (f64.mul (f64.convert_i64_s (local.get $a)) (f64.convert_i64_s (local.get $b)))) (f64.const 0x1p63)))

(func $truncate (param $value f64) (param $lowest i64) (result i64)
  (local.set $value (f64.trunc (local.get $value)))
  (select (i64.trunc_sat_f64_s (local.get $value)) (local.get $lowest)
    (i32.and (f64.ge (local.get $value) (f64.convert_i64_s (local.get $lowest)))
             (f64.lt (local.get $value) (f64.neg (f64.convert_i64_s (local.get $lowest)))))))

(func $mix (param $hash i64) (param $value i64) (result i64)
  (local.set $hash (i64.mul (i64.xor (local.get $hash) (local.get $value)) (i64.const 0x9e3779b97f4a7c15)))
  (i64.xor (local.get $hash) (i64.shr_u (local.get $hash) (i64.const 32))))

;; The host's answers are remembered in a table of MEMO entries.
(func $memo (param $slot i32) (result i32)
  (i32.add (i32.const {MEMO}) (i32.shl (i32.and (local.get $slot) (i32.const {MEMO_MASK})) (i32.const 5))))

;; The third operand is small, and is part of the key.
(func $compute (param $a i64) (param $b i64) (param $c i64) (param $node i32) (result i64) (local $entry i32) (local $key i64)
  (local.set $key (i64.or (i64.const 0x8000000000000000)
    (i64.or (i64.shl (local.get $c) (i64.const 24)) (i64.extend_i32_u (local.get $node)))))
  (local.set $entry (call $memo (i32.and (i32.const 4095)
    (i32.wrap_i64 (call $mix (call $mix (call $mix (local.get $key) (local.get $a)) (local.get $b)) (i64.const 0))))))
  (if (i32.or (i64.ne (i64.load (local.get $entry)) (local.get $key))
              (i32.or (i64.ne (i64.load offset=16 (local.get $entry)) (local.get $a))
                      (i64.ne (i64.load offset=24 (local.get $entry)) (local.get $b))))
    (then (i64.store (i32.const 16) (local.get $c))
          (call $ask (i32.const {COMPUTE}) (local.get $node) (local.get $a) (local.get $b))
          (i64.store (local.get $entry) (local.get $key))
          (i64.store offset=8 (local.get $entry) (i64.load (i32.const 0)))
          (i64.store offset=16 (local.get $entry) (local.get $a))
          (i64.store offset=24 (local.get $entry) (local.get $b))))
  (i64.load offset=8 (local.get $entry)))

;; ---- Input. It starts at address 0 of $given, and the tape follows it ----

(func $is_inside (param $position i64) (result i32) (i64.lt_u (local.get $position) (i64.load32_u (i32.const 64))))

(func $byte_value (param $position i64) (result i64)
  (if (result i64) (call $is_inside (local.get $position))
    (then (i64.load8_u $given (i32.wrap_i64 (local.get $position)))) (else (i64.const -1))))

(func $byte_start (param $position i64) (result i64)
  (select (local.get $position) (i64.load32_u (i32.const 64)) (call $is_inside (local.get $position))))

(func $byte_next (param $position i64) (result i64) (i64.add (call $byte_start (local.get $position)) (i64.const 1)))

(func $tape_value (param $position i64) (result i64)
  (if (result i64) (i64.lt_u (local.get $position) (i64.load32_u (i32.const 96)))
    (then (i64.load8_u $given (i32.add (i32.load (i32.const 64)) (i32.wrap_i64 (local.get $position)))))
    (else (i64.const -1))))

(func $past_blanks (param $position i64) (result i64) (local $byte i64)
  (loop $next
    (local.set $byte (call $byte_value (local.get $position)))
    (if (i32.or (i64.eq (local.get $byte) (i64.const 32)) (i64.lt_u (i64.sub (local.get $byte) (i64.const 9)) (i64.const 5)))
      (then (local.set $position (i64.add (local.get $position) (i64.const 1))) (br $next))))
  (local.get $position))

(func $blanks_next (param $position i64) (result i64)
  (local.set $position (call $past_blanks (local.get $position)))
  (select (local.get $position) (call $byte_next (local.get $position)) (call $is_inside (local.get $position))))

;; The entry of what a directive finds. The host fills in those of the fields that follow too.
(func $scan (param $position i64) (param $directive i32) (result i32) (local $entry i32) (local $tag i32)
  (local.set $position (call $byte_start (local.get $position)))
  (local.set $tag (i32.add (i32.load (i32.const 68)) (local.get $directive)))
  (local.set $entry (call $memo (i32.add (i32.wrap_i64 (local.get $position)) (i32.mul (local.get $tag) (i32.const {MEMO_STRIDE})))))
  (if (i64.ne (i64.load (local.get $entry)) (i64.or (i64.shl (i64.extend_i32_u (local.get $tag)) (i64.const 32)) (local.get $position)))
    (then (call $ask (i32.const {SCAN}) (local.get $directive) (local.get $position) (i64.const 0))))
  (local.get $entry))

;; ---- Output. There is always room for a number; the host is asked for more after each write ----

(func $printed_more (param $count i32)
  (global.set $printed (i32.add (global.get $printed) (local.get $count)))
  (if (i32.gt_u (global.get $printed) (global.get $room))
    (then (global.set $room (call $host (i32.const {ROOM}) (i32.const 0))))))

(func $print (param $text i32) (param $length i32)
  (memory.copy $output $main (global.get $printed) (i32.add (i32.const {CONSTANTS}) (local.get $text)) (local.get $length))
  (call $printed_more (local.get $length)))

(func $print_byte (param $byte i64)
  (i64.store8 $output (global.get $printed) (local.get $byte))
  (call $printed_more (i32.const 1)))

(func $print_decimal (param $value i64) (param $is_signed i32) (local $rest i64) (local $count i32) (local $at i32)
  (if (i32.and (local.get $is_signed) (i64.lt_s (local.get $value) (i64.const 0)))
    (then (i32.store8 $output (global.get $printed) (i32.const 45))
          (local.set $count (i32.const 1))
          (local.set $value (i64.sub (i64.const 0) (local.get $value)))))
  (local.set $rest (local.get $value))
  (loop $next
    (local.set $count (i32.add (local.get $count) (i32.const 1)))
    (br_if $next (i64.ne (local.tee $rest (i64.div_u (local.get $rest) (i64.const 10))) (i64.const 0))))
  (local.set $at (i32.add (global.get $printed) (local.get $count)))
  (loop $next
    (i64.store8 $output (local.tee $at (i32.sub (local.get $at) (i32.const 1)))
      (i64.add (i64.rem_u (local.get $value) (i64.const 10)) (i64.const 48)))
    (br_if $next (i64.ne (local.tee $value (i64.div_u (local.get $value) (i64.const 10))) (i64.const 0))))
  (call $printed_more (local.get $count)))

(func $render (param $low i64) (param $high i64) (param $node i32)
  (i64.store (i32.const 0) (local.get $low))
  (i64.store (i32.const 8) (local.get $high))
  (call $printed_more (call $host (i32.const {RENDER}) (local.get $node))))

;; ---- Steering ----

(func $append (param $what i32) (param $index i32) (param $is_unset i32) (param $value i64)
  (if (i32.ge_u (i32.shr_u (i32.add (global.get $logged) (i32.const 24)) (i32.const 16)) (memory.size $log))
    (then (if (i32.lt_s (memory.grow $log (i32.const 16)) (i32.const 0)) (then (call $fail (i32.const {MEMORY}) (i32.const 0))))))
  (i32.store $log (global.get $logged) (local.get $what))
  (i32.store $log offset=4 (global.get $logged) (global.get $printed))
  (i32.store $log offset=8 (global.get $logged) (local.get $index))
  (i32.store $log offset=12 (global.get $logged) (local.get $is_unset))
  (i64.store $log offset=16 (global.get $logged) (local.get $value))
  (global.set $logged (i32.add (global.get $logged) (i32.const 24))))

;; Whether a quota among the settings has any left, which this takes one of.
(func $take (param $quota i32) (result i32)
  (if (i32.eqz (i32.load (local.get $quota))) (then (return (i32.const 0))))
  (i32.store (local.get $quota) (i32.sub (i32.load (local.get $quota)) (i32.const 1)))
  (i32.const 1))

(func $mark (param $component i32)
  (if (call $take (i32.const 80)) (then (call $append (i32.const {MARK}) (local.get $component) (i32.const 0) (i64.const 0)))))

(func $print_anything
  (if (i32.ne (global.get $gap) (i32.add (global.get $printed) (i32.const 1)))
    (then (global.set $gap (i32.add (global.get $printed) (i32.const 1)))
          (call $append (i32.const {GAP}) (i32.const 0) (i32.const 0) (i64.const 0)))))

;; For the steered point at this offset among the counters, whose execution has been counted: the number of that
;; in the high half, and the address of the deviation plus the action in the low one.
(func $turn (param $point i32) (result i64) (local $execution i32) (local $at i32)
  (local.set $execution (i32.sub (i32.load offset={EXECUTIONS} (local.get $point)) (i32.const 1)))
  (local.set $at (i32.load offset={SCHEDULES} (local.get $point)))
  (loop $next
    (if (i32.lt_u (i32.load $given offset=4 (local.get $at)) (local.get $execution))
      (then (i32.store offset={SCHEDULES} (local.get $point) (local.tee $at (i32.add (local.get $at) (i32.const 24))))
            (br $next))))
  (i64.or (i64.shl (i64.extend_i32_u (local.get $execution)) (i64.const 32))
    (i64.extend_i32_u (i32.or (local.get $at)
      (select (i32.load $given offset=8 (local.get $at)) (i32.const {KEEP})
              (i32.le_u (i32.load $given (local.get $at)) (local.get $execution)))))))

;; A float comes and goes as the bits of a double.
(func $adjust (param $value i64) (param $name i32) (param $turn i64) (param $point i32) (param $is_float i32) (result i64 i32)
  (local $action i32) (local $amount i64)
  (local.set $action (i32.and (i32.wrap_i64 (local.get $turn)) (i32.const 7)))
  (local.set $amount (i64.load $given offset=16 (i32.and (i32.wrap_i64 (local.get $turn)) (i32.const -8))))
  (if (i32.le_u (local.get $action) (i32.const {REPLACE}))
    (then (if (call $take (i32.const 84))
      (then (call $append (local.get $point) (i32.wrap_i64 (i64.shr_u (local.get $turn) (i64.const 32))) (local.get $name) (local.get $value))))))
  (if (i32.le_u (i32.sub (local.get $action) (i32.const {REPLACE})) (i32.const 1))
    (then (return (local.get $amount) (i32.const 0))))
  (if (i32.eq (local.get $action) (i32.const {ADD}))
    (then (local.set $value (select
      (i64.reinterpret_f64 (f64.add (f64.reinterpret_i64 (local.get $value)) (f64.reinterpret_i64 (local.get $amount))))
      (i64.add (local.get $value) (local.get $amount)) (local.get $is_float)))))
  (local.get $value) (local.get $name))

;; A cursor is the address of the next value, or 0 if none is given, and that of the last.
(func $choose (param $cursor i32) (result i64) (local $at i32)
  (global.set $choices (i32.add (global.get $choices) (i32.const 1)))
  (if (i32.eqz (local.tee $at (i32.load (local.get $cursor)))) (then (return (i64.const 0))))
  (if (i32.lt_u (local.get $at) (i32.load offset=4 (local.get $cursor)))
    (then (i32.store (local.get $cursor) (i32.add (local.get $at) (i32.const 8)))))
  (i64.load $given (local.get $at)))

(func $advance (param $position i64) (param $cursor i32) (result i64) (local $wanted i64)
  (local.set $wanted (call $smaller (call $choose (local.get $cursor)) (i64.add (i64.load32_u (i32.const 64)) (i64.const 1))))
  (select (local.get $wanted) (local.get $position) (i64.gt_s (local.get $wanted) (local.get $position))))

;; ---- Hangs ----

;; Zeros count for nothing, so it does not matter how far an object has been given its bytes. The result is not zero.
(func $hash_of_memory (result i64) (local $record i32) (local $hash i64) (local $at i32) (local $left i32) (local $word i64)
  (local.set $record (call $record (global.get $objects)))
  (loop $objects
    (if (i32.load8_u offset=14 (local.get $record))
      (then (local.set $hash (call $mix (local.get $hash) (i64.extend_i32_u (local.get $record))))
            (local.set $at (i32.const 0))
            (loop $words
              (if (i32.gt_s (local.tee $left (i32.sub (i32.load offset=4 (local.get $record)) (local.get $at))) (i32.const 0))
                (then (local.set $word (i64.load $data (i32.add (i32.load (local.get $record)) (local.get $at))))
                      (if (i32.lt_u (local.get $left) (i32.const 8))
                        (then (local.set $word (i64.and (local.get $word)
                          (i64.sub (i64.shl (i64.const 1) (i64.extend_i32_u (i32.shl (local.get $left) (i32.const 3)))) (i64.const 1))))))
                      (if (i64.ne (local.get $word) (i64.const 0))
                        (then (local.set $hash (call $mix (call $mix (local.get $hash) (i64.extend_i32_u (local.get $at))) (local.get $word)))))
                      (local.set $at (i32.add (local.get $at) (i32.const 8)))
                      (br $words))))))
    (br_if $objects (i32.gt_s (local.tee $record (i32.sub (local.get $record) (i32.const 32))) (i32.const {OBJECTS}))))
  (i64.or (local.get $hash) (i64.const 1)))

;; A look at a loop. $earlier is the hash of its variables at the start of the window, and $memory that of memory when they
;; first came back, or zero. The results are those two for the next look.
(func $compare_state (param $now i64) (param $earlier i64) (param $memory i64) (param $iteration i32) (param $with_memory i32)
  (result i64 i64) (local $words i64)
  (if (i32.eqz (i32.rem_u (local.get $iteration) (i32.const {WINDOW}))) (then (return (local.get $now) (i64.const 0))))
  (block $unproven
    (br_if $unproven (i32.or (i64.ne (local.get $now) (local.get $earlier)) (i32.eqz (i32.load (i32.const 92)))))
    (if (local.get $with_memory)
      (then (local.set $words (i64.add (i64.shr_u (global.get $in_use) (i64.const 3)) (global.get $objects)))
            (br_if $unproven (i64.lt_s (global.get $credit)
              (i64.mul (local.get $words) (select (i64.const 3) (i64.const 1) (i64.eqz (local.get $memory))))))
            (global.set $credit (i64.sub (global.get $credit) (local.get $words)))
            (if (i64.eqz (local.get $memory)) (then (return (local.get $earlier) (call $hash_of_memory))))
            (br_if $unproven (i64.ne (local.get $memory) (call $hash_of_memory)))))
    (call $fail (i32.const {HANG}) (i32.const 0)))
  (local.get $earlier) (local.get $memory))
