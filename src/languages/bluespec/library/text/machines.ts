/** The package StmtFSM. */
export const MACHINES = `
interface FSM; method Action start; method Action waitTillDone; method Bool done; method Action abort; endinterface
interface Once; method Action start; method Action clear; method Bool done; endinterface
module mkFSMWithPred#(Stmt statement, Bool predicate)(FSM); endmodule
module mkFSM#(Stmt statement)(FSM); FSM _ <- mkFSMWithPred(statement, True); return _; endmodule
function Action await(Bool condition) = when(condition, noAction);
function Stmt delay(count); endfunction
module mkAutoFSM#(Stmt statement)();
  FSM _ <- mkFSM(statement);
  Reg#(Bool) running <- mkReg(False);
  rule start (!running); _.start; running <= True; endrule
  rule finish (running && _.done); $finish(0); endrule
endmodule
module mkOnce#(Action act)(Once);
  Reg#(Bool) ready <- mkReg(True);
  method Action start if (ready); ready <= False; act; endmethod
  method Action clear; ready <= True; endmethod
  method done = !ready;
endmodule
`;
