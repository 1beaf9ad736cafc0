let rec spell code =
  (if code < 26 then "" else spell (code / 26)) ^ String.make 1 (Char.chr (97 + code mod 26))

let words = List.init 100000 (fun i -> spell (20000 + (i * i mod 211) * (i * 7919 mod 223)))

let () =
  let counts = Hashtbl.create 16 in
  let count word =
    Hashtbl.replace counts word (Option.value ~default:0 (Hashtbl.find_opt counts word) + 1) in
  for _ = 1 to read_int () do List.iter count words done;
  Printf.printf "%d\n"
    (Hashtbl.fold (fun word n sum -> sum + n * n * String.length word) counts (Hashtbl.length counts))
