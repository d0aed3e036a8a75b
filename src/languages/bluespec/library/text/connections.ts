/** The packages GetPut, ClientServer and Connectable. */
export const CONNECTIONS = `
interface Get#(type t); method ActionValue#(t) get; endinterface
interface Put#(type t); method Action put(t value); endinterface
interface Server#(type a, type b); interface Put#(a) request; interface Get#(b) response; endinterface
interface Client#(type a, type b); interface Get#(a) request; interface Put#(b) response; endinterface
typedef Tuple2#(Get#(t), Put#(t)) GetPut#(type t);
function toGet(x) = interface Get;
  method get;
    case (primitiveKind(x))
      "get": return x.get;
      "first": return actionvalue x.deq; return x.first; endactionvalue;
      "wget": return when(isValid(x.wget), actionvalue return validValue(x.wget); endactionvalue);
      "action": return x;
      default: return actionvalue return id(x); endactionvalue;
    endcase
  endmethod
endinterface;
function toPut(x) = interface Put;
  method put = case (primitiveKind(x))
    "put": x.put; "first": x.enq; "wget": x.wset; "_write": x._write; default: x;
  endcase;
endinterface;
function fifoToGet(f) = toGet(f);
function fifoToPut(f) = toPut(f);
function toGPServer(a, b) =
  interface Server; interface request = toPut(a); interface response = toGet(b); endinterface;
function toGPClient(a, b) =
  interface Client; interface request = toGet(a); interface response = toPut(b); endinterface;
module mkGPSizedFIFO#(Integer depth)(GetPut#(t));
  FIFO#(t) _ <- mkSizedFIFO(depth);
  return tuple2(toGet(_), toPut(_));
endmodule
module mkGPFIFO(GetPut#(t)); GetPut#(t) _ <- mkGPSizedFIFO(2); return _; endmodule
module mkGPFIFO1(GetPut#(t)); GetPut#(t) _ <- mkGPSizedFIFO(1); return _; endmodule
module mkConnection#(a, b)();
  case (primitiveKind(a))
    "get", "action": rule transfer; let x <- toGet(a).get; toPut(b).put(x); endrule
    "put", "function": let _ <- mkConnection(toGet(b), a);
    "Client", "Server": begin
      let request <- mkConnection(a.request, b.request);
      let response <- mkConnection(a.response, b.response);
    end
    "Tuple2": begin let first <- mkConnection(a.tpl_1, b.tpl_1); let second <- mkConnection(a.tpl_2, b.tpl_2); end
    "vector": for (Integer i = 0; i < arrayLength(a); i = i + 1) let each <- mkConnection(a[i], b[i]);
    default: error("mkConnection joins a Get and a Put, a Client and a Server, or pairs or vectors of them");
  endcase
endmodule
`;
