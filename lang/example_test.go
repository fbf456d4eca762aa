package lang_test

import (
	"fmt"
	"log"

	"github.com/relc/relc/lang"
)

func ExampleParse() {
	source, err := lang.NewSource("pump.rel", []byte("component pump { fails after 2 yeers }"))
	if err != nil {
		log.Fatal(err)
	}
	_, err = lang.Parse(source)
	fmt.Println(err)
	// Output:
	// pump.rel:1:32: error: unknown unit `yeers`; did you mean `years`?
	//   1 | component pump { fails after 2 yeers }
	//     |                                ^^^^^
}

func ExampleFormat() {
	source, err := lang.NewSource("pump.rel", []byte("component pumps[ 2 ]\n{\nfails at 1E-4 / h;repaired after 30min\n}"))
	if err != nil {
		log.Fatal(err)
	}
	text, err := lang.Format(source)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(string(text))
	// Output:
	// component pumps[2] {
	//   fails at 1e-4/h
	//   repaired after 30 min
	// }
}
