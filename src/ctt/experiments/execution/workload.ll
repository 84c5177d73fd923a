; The workload of `ctt calibrate`. Never change it: a limit is a multiple of its time.
;
; The competition's benchmark program is unoptimised C++ that spends most of its time in small
; accessors. Processors differ in how they take calls and stack traffic, so this is of the same
; kind, and is written as LLVM code so that no compiler can improve it. With the four spills a call
; it follows that program when a neighbour takes a share of the core; without them it does not.

define void @keep(ptr %holder, ptr %address) noinline optnone {
  ; spill %holder
  store ptr %address, ptr %holder
  ret void
}

define ptr @row(ptr %table, i64 %index) noinline optnone {
  ; spill %table
  %holder = alloca ptr
  %address = getelementptr [256 x i8], ptr %table, i64 %index
  call void @keep(ptr %holder, ptr %address)
  %row = load ptr, ptr %holder
  ret ptr %row
}

define i8 @cell(ptr %table, i64 %index, i64 %column) noinline optnone {
  ; spill %table
  %holder = alloca ptr
  %row = call ptr @row(ptr %table, i64 %index)
  %address = getelementptr i8, ptr %row, i64 %column
  call void @keep(ptr %holder, ptr %address)
  %kept = load ptr, ptr %holder
  %cell = load i8, ptr %kept
  ret i8 %cell
}

; Walks down the columns of a table of 256 by 256 bytes, and on to the next column at each 0.
define i64 @scan(ptr %table, i64 %steps) noinline optnone {
  %step = alloca i64
  %column = alloca i64
  store i64 0, ptr %step
  store i64 0, ptr %column
  br label %look
look:
  %now = load i64, ptr %step
  %turns = load i64, ptr %column
  %index = and i64 %now, 255
  %place = and i64 %turns, 255
  %cell = call i8 @cell(ptr %table, i64 %index, i64 %place)
  %is_zero = icmp eq i8 %cell, 0
  br i1 %is_zero, label %turn, label %advance
turn:
  %more = add i64 %turns, 1
  store i64 %more, ptr %column
  br label %advance
advance:
  %next = add i64 %now, 1
  store i64 %next, ptr %step
  %is_done = icmp eq i64 %next, %steps
  br i1 %is_done, label %end, label %look
end:
  %result = load i64, ptr %column
  ret i64 %result
}
