package page

import (
	"bytes"
	"slices"
	"strings"
	"unicode"

	"github.com/yuin/goldmark/ast"
	gfm "github.com/yuin/goldmark/extension/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"
)

// maxNesting is in levels of the tree, of which a list takes two.
const maxNesting = 24

// parseMarkdown reads CommonMark with tables and strikethrough, less the rules that would misread ordinary text.
// HTML and indented code are among those. It does without goldmark's extension package, which takes longer to
// start than all the rest.
func parseMarkdown(source []byte) ast.Node {
	return parser.NewParser(
		parser.WithBlockParsers(inOrder(
			parser.NewSetextHeadingParser(), parser.NewThematicBreakParser(), containers{parser.NewListParser()}, parser.NewListItemParser(),
			parser.NewATXHeadingParser(), parser.NewFencedCodeBlockParser(), containers{parser.NewBlockquoteParser()}, paragraphs{parser.NewParagraphParser()},
		)...),
		parser.WithInlineParsers(inOrder(parser.NewCodeSpanParser(), parser.NewLinkParser(), parser.NewAutoLinkParser(), newEmphases(source))...),
		parser.WithParagraphTransformers(inOrder(references{}, tables{})...),
	).Parse(text.NewReader(source))
}

func inOrder(parts ...any) (ordered []util.PrioritizedValue) {
	for i, part := range parts {
		ordered = append(ordered, util.Prioritized(part, i))
	}
	return ordered
}

// paragraphs take the indented lines that would be code.
type paragraphs struct{ parser.BlockParser }

func (paragraphs) CanAcceptIndentedLine() bool { return true }

// containers open neither too deep, which is slow, nor at a year that ends a sentence.
type containers struct{ parser.BlockParser }

func (c containers) Open(parent ast.Node, reader text.Reader, context parser.Context) (ast.Node, parser.State) {
	line, _ := reader.PeekLine()
	line = bytes.TrimSpace(line)
	if depthOf(parent) > maxNesting || len(line)-len(bytes.TrimLeft(line, digits)) >= len("1990") {
		return nil, parser.NoChildren
	}
	return c.BlockParser.Open(parent, reader, context)
}

func depthOf(node ast.Node) (depth int) {
	for ; node.Parent() != nil; node = node.Parent() {
		depth++
	}
	return depth
}

// references take only web addresses that the text refers to, or a line such as "[Ann]: Yes" would vanish.
type references struct{}

func (references) Transform(paragraph *ast.Paragraph, reader text.Reader, context parser.Context) {
	for i := range paragraph.Lines().Len() {
		line := paragraph.Lines().At(i)
		label, address, _ := bytes.Cut(bytes.TrimSpace(line.Value(reader.Source())), []byte(": "))
		if !bytes.HasPrefix(label, []byte("[")) || schemeLength(string(address)) == 0 || bytes.Count(reader.Source(), label) < 2 {
			return
		}
	}
	parser.LinkReferenceParagraphTransformer.Transform(paragraph, reader, context)
}

// emphases reads *, _ and ~~. It knows which bytes are in a web address.
type emphases struct{ inAddress []bool }

func newEmphases(source []byte) *emphases {
	inAddress := make([]bool, 0, len(source)+1)
	for _, run := range autolink(string(source)) {
		inAddress = append(append(inAddress, make([]bool, len(run.Text))...), slices.Repeat([]bool{true}, len(run.URL))...)
	}
	return &emphases{append(inAddress, false)}
}

func (*emphases) Trigger() []byte { return []byte("*_~") }

func (e *emphases) Parse(_ ast.Node, block text.Reader, context parser.Context) ast.Node {
	before, after := block.PrecendingCharacter(), ' '
	line, segment := block.PeekLine()
	mark := parser.ScanDelimiter(line, before, 1, delimiter(line[0]))
	if mark.Length < len(line) {
		after = util.ToRune(line, mark.Length)
	}
	mark.Segment = segment.WithStop(segment.Start + mark.Length)
	block.Advance(mark.Length)
	inAddress := e.inAddress[mark.Segment.Start] && e.inAddress[mark.Segment.Stop]
	switch {
	case mark.Char == '~' && mark.Length != 2, // 5~10
		unicode.IsDigit(before) && unicode.IsDigit(after),                                                         // 2**8
		mark.Length == 1 && isAlphanumeric(before) && isAlphanumeric(after),                                       // a*b
		mark.Char == '_' && after == '.' && isWordPart(string(line[mark.Length+1:min(len(line), mark.Length+5)])), // __init__.py
		(mark.Length == 1 || mark.Char == '_') && inAddress:                                                       // https://example.com/_a_/b
		return ast.NewTextSegment(mark.Segment)
	case mark.Length > 1 && mark.Char != '_': // CommonMark would leave the marks of **注意：**明天
		mark.CanOpen = mark.CanOpen || unicode.IsLetter(before) && !unicode.IsSpace(after) && after > unicode.MaxASCII
		mark.CanClose = mark.CanClose || unicode.IsLetter(after) && !unicode.IsSpace(before) && !unicode.In(before, unicode.Ps, unicode.Pi)
	}
	context.PushDelimiter(mark)
	return mark
}

type delimiter byte

func (d delimiter) IsDelimiter(b byte) bool { return b == byte(d) }

func (delimiter) CanOpenCloser(opener, closer *parser.Delimiter) bool {
	return opener.Char == closer.Char
}

func (d delimiter) OnMatch(length int) ast.Node {
	if d == '~' {
		return gfm.NewStrikethrough()
	}
	return ast.NewEmphasis(length)
}

// tables turns the end of a paragraph into a table, from the line above a row of dashes.
type tables struct{}

func (tables) Transform(paragraph *ast.Paragraph, reader text.Reader, _ parser.Context) {
	lines, source := paragraph.Lines(), reader.Source()
	for i := 1; i < lines.Len(); i++ {
		line := lines.At(i)
		rule := string(line.Value(source))
		if strings.Trim(rule, "|-: \t\n") != "" || !strings.Contains(rule, "|") || !strings.Contains(rule, "-") {
			continue
		}
		table := gfm.NewTable()
		for j := i - 1; j < lines.Len(); j++ {
			if j != i {
				table.AppendChild(table, tableRow(lines.At(j), source))
			}
		}
		paragraph.Parent().InsertAfter(paragraph.Parent(), paragraph, table)
		if lines.SetSliced(0, i-1); lines.Len() == 0 {
			paragraph.Parent().RemoveChild(paragraph.Parent(), paragraph)
		}
		return
	}
}

func tableRow(line text.Segment, source []byte) ast.Node {
	row := gfm.NewTableRow(nil)
	line = line.TrimLeftSpace(source)
	line = line.TrimRightSpace(source)
	for start, end := line.Start, line.Start; start < line.Stop; end++ {
		if end < line.Stop && (source[end] != '|' || end > start && source[end-1] == '\\') {
			continue
		}
		if end > line.Start {
			cell, words := gfm.NewTableCell(), text.NewSegment(start, end)
			words = words.TrimLeftSpace(source)
			cell.Lines().Append(words.TrimRightSpace(source))
			row.AppendChild(row, cell)
		}
		start = end + 1
	}
	return row
}
