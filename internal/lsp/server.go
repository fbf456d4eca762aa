// Package lsp is the language server for .rel models: diagnostics while typing,
// hover, go to definition, completion and formatting.
//
// The server keeps the text of each open document, and analyses it afresh on
// every change with the parser and checker that the command uses, so the editor
// and `relc check` agree. Imports are read from open documents before the disk.
// Messages are handled one at a time, in order, so nothing is locked and no
// answer is about an older text.
package lsp

import (
	"context"
	"errors"
	"io"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/relc/relc/lang"
)

// Serve speaks the Language Server Protocol until the client says `exit`, the
// input ends or ctx is cancelled. As the protocol asks, an `exit` that no
// `shutdown` preceded is an error.
func Serve(ctx context.Context, in io.Reader, out io.Writer, version string) error {
	conn := jsonrpc2.NewConn(jsonrpc2.NewHeaderStream(pipes{in, out}), jsonrpc2.WithCodec(codec{}))
	s := &server{
		version:   version,
		client:    protocol.ClientDispatcher(conn),
		documents: map[uri.URI]*document{},
		exited:    make(chan error, 1),
	}
	conn.Go(ctx, s.inOrder(protocol.ServerHandler(s, jsonrpc2.MethodNotFoundHandler)))
	select {
	case err := <-s.exited:
		return err
	case <-ctx.Done():
		return nil
	case <-conn.Done():
	}
	select {
	case err := <-s.exited:
		return err
	default:
		return conn.Err()
	}
}

// pipes joins the two directions, and leaves closing them to their owner.
type pipes struct {
	io.Reader
	io.Writer
}

func (pipes) Close() error { return nil }

// codec reads and writes the protocol's union types.
type codec struct{}

func (codec) Marshal(v any) ([]byte, error)      { return protocol.Marshal(v) }
func (codec) Unmarshal(data []byte, v any) error { return protocol.Unmarshal(data, v) }

type server struct {
	protocol.UnimplementedServer
	version   string
	client    protocol.Client
	documents map[uri.URI]*document

	initialized, shutDown bool
	exited                chan error
}

// inOrder holds the client to the protocol's life cycle. It also keeps a faulty
// notification, which can get no answer, from ending the connection.
func (s *server) inOrder(handle jsonrpc2.Handler) jsonrpc2.Handler {
	return func(ctx context.Context, request *jsonrpc2.Request) (result any, err error) {
		switch method := request.Method(); {
		case method == protocol.MethodExit:
			s.exit()
		case !s.initialized && method != protocol.MethodInitialize:
			err = jsonrpc2.NewError(jsonrpc2.Code(protocol.ErrorCodesServerNotInitialized), "the server is not initialized")
		case s.shutDown:
			err = jsonrpc2.NewError(jsonrpc2.InvalidRequest, "the server has shut down")
		default:
			result, err = handle(ctx, request)
		}
		if !request.IsCall() {
			return nil, nil
		}
		return result, err
	}
}

func (s *server) exit() {
	var err error
	if !s.shutDown {
		err = errors.New("the editor asked the server to exit without shutting it down")
	}
	select {
	case s.exited <- err:
	default:
	}
}

func (s *server) Initialize(context.Context, *protocol.InitializeParams) (*protocol.InitializeResult, error) {
	s.initialized = true
	return &protocol.InitializeResult{
		ServerInfo: protocol.ServerInfo{Name: "relc", Version: protocol.NewOptional(s.version)},
		Capabilities: protocol.ServerCapabilities{
			TextDocumentSync: &protocol.TextDocumentSyncOptions{
				OpenClose: new(true), Change: new(protocol.TextDocumentSyncKindFull), Save: protocol.Boolean(true),
			},
			HoverProvider:              protocol.Boolean(true),
			DefinitionProvider:         protocol.Boolean(true),
			DocumentFormattingProvider: protocol.Boolean(true),
			CompletionProvider:         &protocol.CompletionOptions{TriggerCharacters: []string{"."}},
		},
	}, nil
}

func (s *server) Shutdown(context.Context) error {
	s.shutDown = true
	return nil
}

func (s *server) DidOpen(ctx context.Context, params *protocol.DidOpenTextDocumentParams) error {
	opened := params.TextDocument
	s.documents[opened.URI] = newDocument(opened.URI, opened.Version, opened.Text)
	return s.refresh(ctx, opened.URI)
}

func (s *server) DidChange(ctx context.Context, params *protocol.DidChangeTextDocumentParams) error {
	d, open := s.documents[params.TextDocument.URI]
	if !open {
		return nil
	}
	d.version = params.TextDocument.Version
	for _, change := range params.ContentChanges {
		switch change := change.(type) {
		case *protocol.TextDocumentContentChangeWholeDocument:
			d.text = newText(change.Text)
		case *protocol.TextDocumentContentChangePartial:
			d.text = d.text.replace(change.Range, change.Text)
		}
	}
	return s.refresh(ctx, d.uri)
}

// DidSave is the moment to notice imports that have changed on the disk.
func (s *server) DidSave(ctx context.Context, params *protocol.DidSaveTextDocumentParams) error {
	return s.refresh(ctx, params.TextDocument.URI)
}

func (s *server) DidClose(ctx context.Context, params *protocol.DidCloseTextDocumentParams) error {
	closed := params.TextDocument.URI
	delete(s.documents, closed)
	err := s.client.PublishDiagnostics(ctx, &protocol.PublishDiagnosticsParams{URI: closed, Diagnostics: []protocol.Diagnostic{}})
	return errors.Join(err, s.refresh(ctx, closed))
}

// Formatting replaces the whole text. It leaves a text that does not parse alone.
func (s *server) Formatting(_ context.Context, params *protocol.DocumentFormattingParams) ([]protocol.TextEdit, error) {
	edits := []protocol.TextEdit{}
	if d, open := s.documents[params.TextDocument.URI]; open && d.file != nil {
		if formatted, err := lang.Format(d.file.Source); err == nil && string(formatted) != d.text.String() {
			edits = append(edits, protocol.TextEdit{Range: protocol.Range{End: d.text.end()}, NewText: string(formatted)})
		}
	}
	return edits, nil
}
