package org.w3id.ontotrace.protege;

import java.awt.BorderLayout;
import java.net.URI;
import java.nio.file.Path;
import org.protege.editor.owl.model.OWLModelManager;
import org.protege.editor.owl.model.selection.OWLSelectionModelListener;
import org.protege.editor.owl.ui.view.AbstractOWLViewComponent;
import org.semanticweb.owlapi.model.OWLEntity;

/** The view that follows Protégé's selected entity. */
public final class HistoryView extends AbstractOWLViewComponent {
  private final OWLSelectionModelListener listener = this::followSelection;
  private HistoryPanel panel;

  @Override
  protected void initialiseOWLView() {
    panel = new HistoryPanel(this::source);
    setLayout(new BorderLayout());
    add(panel);
    getOWLWorkspace().getOWLSelectionModel().addListener(listener);
    followSelection();
  }

  @Override
  protected void disposeOWLView() {
    getOWLWorkspace().getOWLSelectionModel().removeListener(listener);
    panel.close();
  }

  private void followSelection() {
    OWLEntity entity = getOWLWorkspace().getOWLSelectionModel().getSelectedEntity();
    panel.follow(entity == null ? null : entity.getIRI().toString());
  }

  private Source source() throws Trouble {
    if (!Setting.SERVER.get().isEmpty()) {
      return new Server(Setting.SERVER.get(), Setting.TOKEN.get(), Setting.HISTORY.get());
    }
    OWLModelManager model = getOWLModelManager();
    URI file = model.getOntologyPhysicalURI(model.getActiveOntology());
    if (file == null || !"file".equals(file.getScheme())) {
      throw new Trouble(
          "Open the ontology from a file in a git clone, or give a server " + Trouble.PREFERENCES);
    }
    String program = Setting.PROGRAM.get();
    return new Program(program.isEmpty() ? "ontotrace" : program, Path.of(file));
  }
}
